"""Self-checks for the coding exercises. Each chapter has a module here, named after it."""

from oiolib.teaching.exercises._runner import self_check

__all__ = ["self_check"]
