troth_script_test(papers test_papers.py)
