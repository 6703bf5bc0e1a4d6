"""One field method a package. A notebook imports the package, never the files in it."""
