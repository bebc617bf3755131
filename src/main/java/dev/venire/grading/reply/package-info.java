/**
 * The reply formats that judges are asked for, and the parsing of a verdict from a reply. Start at {@code ReplyFormat}
 * and {@code ReplyReader}.
 */
@NullMarked
package dev.venire.grading.reply;

import org.jspecify.annotations.NullMarked;
