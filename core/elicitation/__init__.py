"""From experts' judgements to priors.

Read `workshop.py` first, for what is recorded. `belief.py` turns one expert's answers into draws, and
`pooling.py` combines the experts.
"""
