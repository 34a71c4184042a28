from drspp_gui.model.recent import Recent


def test_the_value_that_was_used_longest_ago_goes_first():
    recent = Recent(2)
    worked_out = []
    for key in "abacab":
        assert (
            recent.recall(key, lambda key=key: worked_out.append(key) or key.upper()) == key.upper()
        )
    assert worked_out == list("abcb")
