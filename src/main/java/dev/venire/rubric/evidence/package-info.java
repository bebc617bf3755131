/** What an agent did: its diff and its tool calls, parsed once, and written out for judges. Plain Java. */
@NullMarked
package dev.venire.rubric.evidence;

import org.jspecify.annotations.NullMarked;
