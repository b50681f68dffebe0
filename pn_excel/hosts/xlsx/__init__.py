"""The .xlsx format, edited part by part so that everything else stays byte for byte."""
