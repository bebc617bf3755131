/**
 * The contracts, submissions and ground-truth labels that were read from files, the grade requests that they combine
 * into, and warnings about likely mistakes in them.
 */
@NullMarked
package dev.venire.offline.dataset;

import org.jspecify.annotations.NullMarked;
