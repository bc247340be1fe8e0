"""The methods that judge a whole burst."""
