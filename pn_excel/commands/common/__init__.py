"""What the commands share. `--help` loads these too, so they import the layers below only when they are called."""
