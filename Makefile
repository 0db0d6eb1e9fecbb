JOBS ?= $(shell nproc)
CONFIGURE = cmake -S . -B build -G Ninja

.PHONY: build demo test clean

build:
	packages/install build
	test -f build/build.ninja || $(CONFIGURE) -DTROTH_TESTS=OFF
	cmake --build build -j $(JOBS) --target troth

demo: build
	build/troth demo

test:
	packages/install build test
	$(CONFIGURE) -DTROTH_TESTS=ON
	cmake --build build -j $(JOBS)
	ctest --test-dir build -j $(JOBS) --output-on-failure

clean:
	rm -rf build
