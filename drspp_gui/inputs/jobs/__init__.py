"""Lists of jobs. They are read only when a plan is asked for, and are never history."""
