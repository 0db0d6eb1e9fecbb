troth_script_test(demo test_demo.py)
