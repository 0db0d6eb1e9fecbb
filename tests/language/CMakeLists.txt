troth_test(language SOURCES cases_test.cpp transcripts_test.cpp scale_test.cpp driver.cpp LIBRARIES troth_engine)
