JOBS ?= $(shell nproc)
CONFIGURE = cmake -S . -B build -G Ninja

.PHONY: build demo test package clean

build:
	packages/install build
	test -f build/build.ninja || $(CONFIGURE) -DTROTH_TESTS=OFF
	cmake --build build -j $(JOBS) --target troth troth_embed

demo: build
	build/troth demo

test:
	packages/install build test package
	$(CONFIGURE) -DTROTH_TESTS=ON
	cmake --build build -j $(JOBS)
	ctest --test-dir build -j $(JOBS) --output-on-failure

package: build
	packages/install package
	cpack --config build/CPackConfig.cmake -B build

clean:
	rm -rf build
