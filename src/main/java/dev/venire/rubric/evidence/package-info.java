/** The evidence of an agent's run: parses its diff and its tool calls once, and renders them for judges. */
@NullMarked
package dev.venire.rubric.evidence;

import org.jspecify.annotations.NullMarked;
