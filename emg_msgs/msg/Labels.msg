# Whose signal this is, from now on. Each is empty if it was not given.

string wearer
string visit
string condition
