/** Turns the results of a contract's criteria into a grade's status and scores. */
@NullMarked
package dev.venire.rubric.scoring;

import org.jspecify.annotations.NullMarked;
