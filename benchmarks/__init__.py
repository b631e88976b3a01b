"""Speed and memory, each as a ratio to a plain baseline measured in the same run."""
