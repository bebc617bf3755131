/** Reads an assistant's raw text as chat templates write it: thinking, tool calls, tool results and ends of turns. */
@NullMarked
package dev.venire.rubric.template;

import org.jspecify.annotations.NullMarked;
