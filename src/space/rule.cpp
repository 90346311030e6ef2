#include "space/rule.hpp"

#include <boost/math/special_functions/legendre.hpp>
#include <boost/math/tools/roots.hpp>

namespace cryoguide {
namespace {

constexpr int most_rules = 64;

void set_gauss_points(Rule& made, int degree) {
  made.gauss_nodes.resize(degree);
  made.gauss_weights.resize(degree);
  int above = degree / 2;
  for (const double zero : boost::math::legendre_p_zeros<double>(degree)) {
    const double slope = boost::math::legendre_p_prime(degree, zero);
    const int below = degree - 1 - above;
    made.gauss_nodes[above] = (1 + zero) / 2;
    made.gauss_nodes[below] = (1 - zero) / 2;
    made.gauss_weights[above] = made.gauss_weights[below] = 1 / ((1 - zero * zero) * slope * slope);
    ++above;
  }
}

// The inner Lobatto points are the zeros of P', which lie between those of P.
void set_lobatto_points(Rule& made, int degree) {
  const auto slope = [degree](double x) { return boost::math::legendre_p_prime(degree, x); };
  const auto narrow = [](double a, double b) { return b - a < 2e-16; };
  made.nodes.resize(degree + 1);
  made.weights.resize(degree + 1);
  made.barycentric.resize(degree + 1);
  for (int i = 0; i <= degree; ++i) {
    double x = i == 0 ? -1.0 : 1.0;
    if (i > 0 && i < degree) {
      const auto [a, b] = boost::math::tools::bisect(slope, 2 * made.gauss_nodes[i - 1] - 1,
                                                     2 * made.gauss_nodes[i] - 1, narrow);
      x = (a + b) / 2;
    }
    const double legendre = boost::math::legendre_p(degree, x);
    made.nodes[i] = (1 + x) / 2;
    made.weights[i] = 1 / (degree * (degree + 1.0) * legendre * legendre);
    made.barycentric[i] = 1 / legendre;
  }
}

void set_bases(Rule& made, int degree) {
  made.values[legendre].resize(degree + 1, degree);
  made.values[shapes].resize(degree + 1, degree + 1);
  made.to_legendre.resize(degree + 1, degree + 1);
  for (int i = 0; i <= degree; ++i) {
    made.values[shapes].row(i) = shape_values(degree, made.nodes[i]);
    const Eigen::VectorXd values = legendre_values(degree + 1, made.nodes[i]);
    made.values[legendre].row(i) = values.head(degree);
    made.to_legendre.col(i) = made.weights[i] * values;
  }
  for (int k = 0; k <= degree; ++k)
    made.to_legendre.row(k) *= std::sqrt(k < degree ? 2 * k + 1 : k);

  for (const Basis a : {shapes, legendre}) {
    for (const Basis b : {shapes, legendre}) {
      for (int i = 0; i < made.values[a].cols(); ++i) {
        for (int j = 0; j < made.values[b].cols(); ++j) {
          const double sum =
              made.values[a].col(i).cwiseProduct(made.values[b].col(j)).dot(made.weights);
          if (std::abs(sum) > 1e-13) made.products[a][b].push_back({i, j, sum});  // else orthogonal
        }
      }
    }
  }
}

Rule make_rule(int degree) {
  Rule made;
  set_gauss_points(made, degree);
  set_lobatto_points(made, degree);
  made.difference.setZero(degree + 1, degree + 1);
  for (int i = 0; i <= degree; ++i) {
    for (int j = 0; j <= degree; ++j) {
      if (j == i) continue;
      made.difference(i, j) =
          made.barycentric[j] / made.barycentric[i] / (made.nodes[i] - made.nodes[j]);
      made.difference(i, i) -= made.difference(i, j);
    }
  }
  set_bases(made, degree);
  return made;
}

}  // namespace

Eigen::VectorXd legendre_values(int count, double t) {
  Eigen::VectorXd values = Eigen::VectorXd::Ones(count);
  if (count > 1) values[1] = 2 * t - 1;
  for (int k = 1; k + 1 < count; ++k) {
    values[k + 1] = boost::math::legendre_next(k, 2 * t - 1, values[k], values[k - 1]);
  }
  return values;
}

Eigen::VectorXd shape_values(int degree, double t) {
  const Eigen::VectorXd polynomials = legendre_values(degree + 1, t);
  Eigen::VectorXd values(degree + 1);
  values.head<2>() << 1 - t, t;
  for (int k = 2; k <= degree; ++k) values[k] = (polynomials[k] - polynomials[k - 2]) / (4 * k - 2);
  return values;
}

Eigen::VectorXd Rule::interpolation(double t) const {
  for (int i = 0; i < nodes.size(); ++i) {
    if (std::abs(t - nodes[i]) < 1e-15) return Eigen::VectorXd::Unit(nodes.size(), i);
  }
  Eigen::VectorXd terms = barycentric.array() / (t - nodes.array());
  terms /= terms.sum();
  return terms;
}

const Rule& rule(int degree) {
  static std::array<Rule, most_rules> rules;
  if (rules.at(degree).nodes.size() == 0) rules[degree] = make_rule(degree);
  return rules[degree];
}

}  // namespace cryoguide
