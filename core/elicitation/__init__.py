"""From experts' judgements to priors."""
