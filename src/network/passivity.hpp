// What any network of passive, reciprocal parts must satisfy (Antsos 1994, ch. 2).
#pragma once

#include <Eigen/Core>

namespace cryoguide {

/// Only between real references is |b|² a power, so this refers S to their magnitudes.
Eigen::MatrixXcd at_real_references(const Eigen::MatrixXcd& s, const Eigen::VectorXcd& references);

/// The least eigenvalue of I − SᴴS: the least share of the incident power that the network absorbs,
/// under any drive of its ports. It is negative if the network can give out more than it gets.
double passivity_margin(const Eigen::MatrixXcd& s);

/// The largest |Sij − Sji|.
double reciprocity_error(const Eigen::MatrixXcd& s);

/// The loss in dB, beyond that of an ideal division, of the power from port `input` to the others.
double excess_loss_db(const Eigen::MatrixXcd& s, int input);

/// The least excess loss that passivity allows a divider with the reflections, the phases and the
/// ratio of division of `s`, if the coupling between any two outputs is −`isolation_db`. It is NaN
/// if nothing reaches the outputs, or if no loss would make such a divider passive.
double least_excess_loss_db(const Eigen::MatrixXcd& s, int input, double isolation_db);

}  // namespace cryoguide
