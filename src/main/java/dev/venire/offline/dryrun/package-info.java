/** Validates requests and estimates their cost without calling a judge. */
@NullMarked
package dev.venire.offline.dryrun;

import org.jspecify.annotations.NullMarked;
