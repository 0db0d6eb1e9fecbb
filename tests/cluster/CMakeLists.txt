troth_script_test(cluster test_cluster.py)
troth_script_test(cluster_faults faults.py)
troth_script_test(cluster_failover test_failover.py)
