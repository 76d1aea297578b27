"""The learners of the cutting-plane game, one to a file. Import them from `oiolib`."""
