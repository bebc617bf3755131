/**
 * The files that commands write: {@code grades.jsonl}, from which a run resumes, the CSV reports and reward files in
 * AsymmetryZero's formats, and a jury study's recorded votes and training examples.
 */
@NullMarked
package dev.venire.offline.results;

import org.jspecify.annotations.NullMarked;
