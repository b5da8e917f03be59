"""The price of a case's number on a quantum computer: its gates, its qubits and its time.

`circuit_inputs.py` finds what a circuit needs to know of a case, `task.py` what is prepared and
read, `end_to_end.py` the gates, and `surface_code.py` the machine. `price.py` adds the error.
"""
