#include "files/shapes/mesh_file.h"

#include <assimp/cimport.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <bit>

#include <sstream>
#include "geometry/meshes/facet_pieces.h"
#include "geometry/meshes/flat_faces.h"
#include "geometry/meshes/smooth_fit.h"
#include "support/error.h"
#include "support/messages.h"
#include "support/shared_library.h"
#include "support/stopwatch.h"

#define ASSIMP(function) ZQ_LOADED(ZETAQUAD_ASSIMP, ai##function)

namespace zq {

namespace {

/// The library reads on without end if the header has none, or counts far more than the file holds.
void check_ply_header(std::string_view bytes) {
  const std::size_t end = std::min(bytes.find("\nend_header"), bytes.find("\rend_header"));
  if (end == std::string_view::npos)
    throw InputError("the mesh is damaged or cut short: its header has no end");
  std::istringstream words{std::string(bytes.substr(0, end))};
  for (std::string word; words >> word; words.clear()) {
    if (double count = 0;
        word == "element" && words >> word >> count && count > static_cast<double>(bytes.size()))
      throw InputError("the mesh is damaged or cut short: its header counts {:.0f} of {}", count,
                       excerpt(word));
  }
}

/// Its faces may be polygons. The library's own triangles overlap on some as simple as an L.
Mesh imported(std::string_view bytes, FileLayout layout) {
  constexpr std::size_t kMostBytes = std::size_t{1} << 30;
  if (bytes.size() > kMostBytes) throw InputError("a mesh may have up to {} bytes", kMostBytes);
  if (layout == FileLayout::ply) check_ply_header(bytes);
  const std::unique_ptr<const aiScene, decltype(&aiReleaseImport)> scene(
      ASSIMP(ImportFileFromMemory)(bytes.data(), static_cast<unsigned>(bytes.size()),
                                   aiProcess_ValidateDataStructure,
                                   layout == FileLayout::stl   ? "stl"
                                   : layout == FileLayout::obj ? "obj"
                                                               : "ply"),
      ASSIMP(ReleaseImport));
  if (!scene)
    throw InputError("the mesh is damaged or cut short: {}", printable(ASSIMP(GetErrorString)()));
  Mesh mesh;
  for (const aiMesh* const part : std::span(scene->mMeshes, scene->mNumMeshes)) {
    const Index first = std::ssize(mesh.vertices);
    for (const aiVector3D& vertex : std::span(part->mVertices, part->mNumVertices)) {
      if (!std::isfinite(length(mesh.vertices.emplace_back(Vec3{vertex.x, vertex.y, vertex.z}))))
        throw InputError("vertex {} is not finite in single precision", mesh.vertices.size());
    }
    for (const aiFace& face : std::span(part->mFaces, part->mNumFaces)) {
      std::vector<Index> corners;
      for (const unsigned corner : std::span(face.mIndices, face.mNumIndices))
        corners.push_back(first + corner);
      for (const Piece& own :
           corners.size() == 3 ? std::vector<Piece>{corners} : triangles_of(corners, mesh.vertices))
        mesh.triangles.push_back({own[0], own[1], own[2]});
    }
  }
  if (std::ssize(mesh.triangles) > limits::kTriangles)
    throw InputError("{} triangles are above the limit of {}", mesh.triangles.size(),
                     limits::kTriangles);
  return mesh;
}

/// What single precision has lost of the coordinates. One that ends in many zeros has lost nothing.
double rounding_of(const Mesh& mesh) {
  constexpr unsigned kLastBits = 0xff;
  double largest = 0;
  for (const Vec3& vertex : mesh.vertices) {
    for (const double value : vertex) {
      if ((std::bit_cast<unsigned>(static_cast<float>(value)) & kLastBits) != 0)
        largest = std::max(largest, std::abs(value));
    }
  }
  return largest * std::numeric_limits<float>::epsilon() / 2;
}

Shape shape_of(const Mesh& mesh, const std::string& name) {
  if (std::optional<Patches> faces = flat_faces_of(mesh)) {
    faces->uncertainty = std::max(faces->uncertainty, rounding_of(mesh));
    return Shape(*faces);
  }
  const std::string start = fmt::format("more than {} faces", limits::kFaces);
  try {
    Body body = smooth_fit_of(mesh);
    warn(
        "{} has {}, so a smooth surface stands for it. That lies up to {:.2g} from the mesh, which "
        "limits the digits",
        name, start, body.samples().uncertainty);
    return Shape(std::move(body));
  } catch (const InputError& error) {
    throw InputError("the mesh has {}, and {}; simplify it to that many", start, error.what());
  }
}

}  // namespace

std::vector<Shape> read_mesh(Input& input, FileLayout layout) {
  const PhaseTimer timer(Phase::read);
  const std::vector<Mesh> parts = located(
      [&] { return input.name(); }, [&] { return closed_parts(imported(input.rest(), layout)); });
  std::vector<Shape> shapes;
  for (const Mesh& part : parts) {
    const auto name = [&] {
      return parts.size() == 1 ? input.name()
                               : fmt::format("{}, body {}", input.name(), shapes.size());
    };
    shapes.push_back(located(name, [&] { return shape_of(part, name()); }));
  }
  return shapes;
}

}  // namespace zq
