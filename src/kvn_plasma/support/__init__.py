"""Tools that know no physics: files, threads, progress, memory, compiling and counted work."""
