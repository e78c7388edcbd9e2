# The languages, in the order in which they are offered a file. A line names the header that declares the language's
# function, less its .hpp, and then the folders that it uses. docs/architecture.md says how to add one.
biota_language(host/automata/hipster_language dsl/hipster dsl/rules)
biota_language(host/lenia/lenia_language host/automata)
biota_language(host/patterns/pattern_language host/automata host/sparse)
biota_language(host/critters/critter_language dsl/critter)
biota_language(host/simulanka/simulanka_language dsl/simulanka)
biota_language(host/evolu/evolu_language dsl/evolu)
