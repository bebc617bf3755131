/**
 * The one reading of chat messages, in the forms that providers and trainers write: content blocks, images, reasoning,
 * tool calls and tool results. Every way in ends here.
 */
@NullMarked
package dev.venire.rubric.chat;

import org.jspecify.annotations.NullMarked;
