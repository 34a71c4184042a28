"""Backtest: choose routes with the earlier samples. Do their figures hold on the later ones?"""
