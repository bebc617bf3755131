/**
 * Gets one judge's vote on one criterion: looks in the cache, calls the model, and parses the reply. Paraphrasing and
 * the judge check, which make the same kind of call, are here too.
 */
@NullMarked
package dev.venire.grading.judge;

import org.jspecify.annotations.NullMarked;
