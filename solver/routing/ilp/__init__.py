"""The paper's integer programs, on Pyomo and HiGHS. Numbers in brackets are its equations."""
