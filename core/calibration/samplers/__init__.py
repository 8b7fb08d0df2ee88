"""The two ways to a posterior: an emulator learnt in rounds, and the paper's MCMC.

Read `rounds.py` first. Each round gathers simulations (`learner.py`), reduces them (`summaries.py`), fits a
likelihood (`emulator.py`) and samples it (`particles.py`). `mcmc.py` stands alone.
"""
