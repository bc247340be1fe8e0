"""From intent to a grasp, its closure and its stiffness."""
