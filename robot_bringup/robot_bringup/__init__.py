"""The myoros rigs, their launch files and the myoros command."""
