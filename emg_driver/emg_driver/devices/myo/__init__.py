"""The Myo armband, by its dongle or by Bluetooth."""
