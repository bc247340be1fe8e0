"""Tables and signals inside other programs' containers: workbooks, Parquet and OTB."""
