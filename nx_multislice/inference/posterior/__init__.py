"""The probability of each label: by sampling, or by belief propagation where groups are faint."""
