"""What leaves the library as a file for people or other programs: figures, matrices, circuits."""
