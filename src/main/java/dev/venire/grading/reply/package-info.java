/** The reply formats that judges are asked for, and the parsing of a verdict from a reply. */
@NullMarked
package dev.venire.grading.reply;

import org.jspecify.annotations.NullMarked;
