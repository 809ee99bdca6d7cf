#include "operators/operator.h"
#include "support/fields.h"

#include <map>

namespace zq {
namespace {

Operator trace_of(const Layers& layers, bool flux) {
  Operator sum;
  for (const auto& pass : layers.passes) sum.terms.push_back({.trace = Trace{pass, flux}});
  return sum;
}

std::shared_ptr<const Pass> pass_after(Pass pass, const Operator& inner) {
  for (Operator& density : pass.densities) density = density * inner;
  return std::make_shared<const Pass>(std::move(pass));
}

std::shared_ptr<const Pass> merged(Pass a, const Pass& b) {
  for (std::size_t k = 0; k < b.kernels.size(); ++k) {
    const Kernel& kernel = b.kernels[k];
    const auto same = std::ranges::find(a.kernels, kernel.index, &Kernel::index);
    if (same != a.kernels.end()) {
      Operator& density = a.densities[same - a.kernels.begin()];
      density = density + b.densities[k];
      continue;
    }
    const Index place = kernel.signature.source_normal ? std::ssize(a.kernels) : 0;
    a.kernels.insert(a.kernels.begin() + place, kernel);
    a.densities.insert(a.densities.begin() + place, b.densities[k]);
  }
  return std::make_shared<const Pass>(std::move(a));
}

}  // namespace

std::optional<SparseChain> Operator::Term::as_chain() const {
  SparseChain chain{factor};
  for (const std::shared_ptr<const LinearMap>& map : maps) {
    if (chain.maps.emplace_back(dynamic_cast<const SparseMap*>(map.get())) == nullptr)
      return std::nullopt;
  }
  return chain;
}

Operator Operator::integrals() const {
  Operator part = *this;
  std::erase_if(part.terms, [](const Term& term) { return !term.trace; });
  return part;
}

bool Operator::nested() const {
  return std::ranges::any_of(terms, [](const Term& term) {
    return term.trace && std::ranges::any_of(term.trace->pass->densities, [](const Operator& each) {
             return !each.integrals().terms.empty();
           });
  });
}

Operator Operator::fused() const {
  Index rows = 0;
  Index columns = 0;
  std::vector<SparseChain> chains;
  for (const Term& term : terms) {
    const SparseChain& chain = chains.emplace_back(term.as_chain().value());
    rows = std::max(rows, chain.maps.at(chain.maps.size() - 1)->rows());
    columns = std::max(columns, chain.maps.front()->columns());
  }
  std::vector<SparseMap::Entry> all = rows_of(chains, every(1, rows));
  return all.empty() ? Operator() : sparse(rows, columns, std::move(all));
}

Layers Layers::within(const std::vector<BodyList>& groups) const {
  Layers confined;
  for (const auto& pass : passes) {
    Pass own = *pass;
    own.groups = groups;
    confined.passes.push_back(std::make_shared<const Pass>(std::move(own)));
  }
  return confined;
}

Operator value(const Layers& layers) { return trace_of(layers, false); }
Operator flux(const Layers& layers) { return trace_of(layers, true); }

Operator operator+(Operator a, const Operator& b) {
  a.terms.insert(a.terms.end(), b.terms.begin(), b.terms.end());
  return a;
}

Operator operator*(Complex factor, Operator a) {
  for (Operator::Term& term : a.terms) term.factor *= factor;
  return a;
}

// A trace takes b into its densities. Traces that shared a pass still do.
Operator operator*(const Operator& a, const Operator& b) {
  Operator product;
  std::map<const Pass*, std::shared_ptr<const Pass>> passes;
  for (const Operator::Term& outer : a.terms) {
    if (outer.trace) {
      std::shared_ptr<const Pass>& pass = passes[outer.trace->pass.get()];
      if (!pass) pass = pass_after(*outer.trace->pass, b);
      product.terms.push_back({outer.factor, Trace{pass, outer.trace->flux}, outer.maps});
      continue;
    }
    for (Operator::Term term : b.terms) {
      term.factor *= outer.factor;
      term.maps.insert(term.maps.end(), outer.maps.begin(), outer.maps.end());
      product.terms.push_back(std::move(term));
    }
  }
  return product;
}

Layers operator+(Layers a, const Layers& b) {
  for (const auto& pass : b.passes) {
    const auto same = std::ranges::find_if(a.passes, [&](const auto& own) {
      return same_medium(own->kernels[0], pass->kernels[0]) && !own->fixed_rule &&
             !pass->fixed_rule && own->mix == pass->mix && own->groups == pass->groups;
    });
    if (same == a.passes.end()) {
      a.passes.push_back(pass);
    } else {
      *same = merged(**same, *pass);
    }
  }
  return a;
}

Layers operator*(const Layers& a, const Operator& density) {
  Layers product;
  if (density.terms.empty()) return product;
  for (const auto& pass : a.passes) product.passes.push_back(pass_after(*pass, density));
  return product;
}

}  // namespace zq
