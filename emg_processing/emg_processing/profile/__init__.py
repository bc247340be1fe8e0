"""The profile: all that was learned about a wearer, as plain data."""

from emg_processing.profile.parts import Arrays, Drives, Examples
from emg_processing.profile.profile import Profile
from emg_processing.profile.storage import digest_of, read_profile_file

__all__ = ["Arrays", "Drives", "Examples", "Profile", "digest_of", "read_profile_file"]
