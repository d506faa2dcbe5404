"""Activity-coefficient models: one file a model, over one base class."""
