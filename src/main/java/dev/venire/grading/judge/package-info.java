/** One judge's vote on one criterion: the prompt out, and the reply read. */
@NullMarked
package dev.venire.grading.judge;

import org.jspecify.annotations.NullMarked;
