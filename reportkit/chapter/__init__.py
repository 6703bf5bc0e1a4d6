"""What a notebook calls: settings and tables in; results, exhibits and sentences out."""
