/** Changes a call that a provider has rejected, so that it can be sent again: a smaller output cap, or another form. */
@NullMarked
package dev.venire.llm.resend;

import org.jspecify.annotations.NullMarked;
