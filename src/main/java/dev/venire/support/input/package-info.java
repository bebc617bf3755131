/** What every reader of users' input shares: the limits, the one exception, and the decoding of text files. */
@NullMarked
package dev.venire.support.input;

import org.jspecify.annotations.NullMarked;
