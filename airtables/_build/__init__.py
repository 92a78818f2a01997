"""From a configuration to finished files: plan, solve in blocks, measure the accuracy, write."""
