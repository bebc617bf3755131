/** Reads providers' error responses: which kind of fault each is, and what it says about the next thing to try. */
@NullMarked
package dev.venire.llm.errors;

import org.jspecify.annotations.NullMarked;
