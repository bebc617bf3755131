/** What is checked before a run: whether its requests are valid, what they would cost, and whether each judge works. */
@NullMarked
package dev.venire.offline.dryrun;

import org.jspecify.annotations.NullMarked;
