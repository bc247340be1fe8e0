"""From samples to decisions: the contract of a method, and the stages that run one."""
