/** A call to a model and its outcome, independent of any provider's API. */
@NullMarked
package dev.venire.llm.call;

import org.jspecify.annotations.NullMarked;
