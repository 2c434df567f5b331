"""What the window holds, with no widgets: document, clock, runs, results and notices."""
