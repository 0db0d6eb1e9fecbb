troth_script_test(commands test_commands.py)
troth_script_test(recovery test_recovery.py)
troth_script_test(docs test_docs.py)
