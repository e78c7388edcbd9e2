// The grammar of statements.
#pragma once

#include "dsl/common/token_stream.hpp"
#include "dsl/hipster/syntax.hpp"

namespace biota::dsl::hipster {

/// Statements between braces. A faulty one is reported and left out.
syntax::Block parse_block(TokenStream& tokens);

Type parse_type(TokenStream& tokens);

/// `type name = value;`, with or without the value.
syntax::Variable parse_variable(TokenStream& tokens);

/// Whether the next token is a keyword that only starts a top-level declaration.
bool at_declaration_keyword(const TokenStream& tokens);

/// After an error: moves past the next `;` or braced block, stopping before a `}` that closes an enclosing one.
void skip_statement(TokenStream& tokens);

/// Advice on a word that is another language's spelling of one of ours, or nothing.
std::string foreign_word_advice(std::string_view word);

}  // namespace biota::dsl::hipster
