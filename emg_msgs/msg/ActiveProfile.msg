# The profile that decodes the signal from one sample on.

uint64 sample
string digest
string method
string[] classes
uint8[] data  # The profile file.
