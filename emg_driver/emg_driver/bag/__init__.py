"""Standard rosbag2 folders with MCAP storage, written so that they survive a kill."""
