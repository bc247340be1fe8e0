"""From EMG samples to intent: filters, features, decoders and the profile."""
