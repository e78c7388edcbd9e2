# A syntax tree and a checked tree use the same names.
biota_compile_apart(${target} parser parser.cpp parse_expression.cpp parse_statement.cpp)
