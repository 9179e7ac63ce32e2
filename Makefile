# run.py does the work, so that it is the same where there is no make.
PYTHON ?= python3

.PHONY: run test lint lint-js bench wheels browser

run:
	@$(PYTHON) run.py app $(ARGS)

test lint lint-js bench wheels browser:
	@$(PYTHON) run.py $@ $(ARGS)
