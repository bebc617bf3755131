/**
 * Gets one judge's vote on one criterion: looks in the cache, calls the model, and parses the reply. Paraphrasing,
 * which makes the same kind of call, is here too.
 */
@NullMarked
package dev.venire.grading.judge;

import org.jspecify.annotations.NullMarked;
