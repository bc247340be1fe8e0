"""From grasp, closure and stiffness to the joints and tendons of a hand."""
