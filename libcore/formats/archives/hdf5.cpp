#include "formats/archives/hdf5.h"

#include <hdf5.h>

#include "formats/streams/bytes.h"
#include "support/error.h"
#include "support/shared_library.h"

namespace zq {
namespace {

#define HDF5(symbol) ZQ_LOADED(ZETAQUAD_HDF5, symbol)

// The header's macros for these call the library.
constexpr unsigned kReadOnly = 0;
constexpr unsigned kTruncate = 2;
/// The library first looks for a file of the given name, even for one in memory.
constexpr const char* kNoFile = "/dev/null/none";

template <class Status>
Status checked(Status status) {
  if (status < 0)
    throw InputError("the HDF5 file is truncated or damaged, or does not fit in memory");
  return status;
}

/// Any of the library's objects.
class Handle {
 public:
  explicit Handle(hid_t id) : id_(checked(id)), release_(HDF5(H5Idec_ref)) {}
  ~Handle() { release_(id_); }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;

  operator hid_t() const { return id_; }  // NOLINT(google-explicit-constructor)

 private:
  hid_t id_;
  int (*release_)(hid_t);
};

/// Starts the library, for files in memory. So pipes work, and a file appears whole or not at all.
hid_t access_in_memory() {
  constexpr std::size_t kGrowth = 1 << 20;
  checked(HDF5(H5open)());
  HDF5(H5Eset_auto2)(H5E_DEFAULT, nullptr, nullptr);
  const hid_t access = checked(HDF5(H5Pcreate)(*HDF5(H5P_CLS_FILE_ACCESS_ID_g)));
  checked(HDF5(H5Pset_fapl_core)(access, kGrowth, false));
  return access;
}

template <class Value>
hid_t type_of() {
  const hid_t real = *HDF5(H5T_NATIVE_DOUBLE_g);
  if constexpr (std::is_same_v<Value, Complex>) {
    const hid_t pair = checked(HDF5(H5Tcreate)(H5T_COMPOUND, sizeof(Complex)));
    checked(HDF5(H5Tinsert)(pair, "r", 0, real));
    checked(HDF5(H5Tinsert)(pair, "i", sizeof(double), real));
    return pair;
  } else if constexpr (std::is_same_v<Value, std::string>) {
    const hid_t text = checked(HDF5(H5Tcopy)(*HDF5(H5T_C_S1_g)));
    checked(HDF5(H5Tset_size)(text, H5T_VARIABLE));
    checked(HDF5(H5Tset_cset)(text, H5T_CSET_UTF8));
    return text;
  } else {
    return HDF5(H5Tcopy)(std::is_same_v<Value, double> ? real : *HDF5(H5T_NATIVE_INT64_g));
  }
}

hid_t without_times(hid_t kind) {
  const hid_t properties = checked(HDF5(H5Pcreate)(kind));
  checked(HDF5(H5Pset_obj_track_times)(properties, false));
  return properties;
}

/// Makes the groups on a path, but not its last part.
void add_groups(hid_t file, const std::string& path) {
  const Handle properties(without_times(*HDF5(H5P_CLS_GROUP_CREATE_ID_g)));
  for (std::size_t end = path.find('/', 1); end != std::string::npos;
       end = path.find('/', end + 1)) {
    const std::string group = path.substr(0, end);
    if (group != "/" && checked(HDF5(H5Lexists)(file, group.c_str(), H5P_DEFAULT)) == 0)
      const Handle made(
          HDF5(H5Gcreate2)(file, group.c_str(), H5P_DEFAULT, properties, H5P_DEFAULT));
  }
}

template <class Value>
void add_dataset(hid_t file, const std::string& path, const std::vector<Index>& shape,
                 const std::vector<Value>& values) {
  add_groups(file, path);
  const std::vector<hsize_t> counts(shape.begin(), shape.end());
  const Handle type(type_of<Value>());
  const Handle space(
      HDF5(H5Screate_simple)(static_cast<int>(counts.size()), counts.data(), nullptr));
  const Handle properties(without_times(*HDF5(H5P_CLS_DATASET_CREATE_ID_g)));
  const Handle dataset(
      HDF5(H5Dcreate2)(file, path.c_str(), type, space, H5P_DEFAULT, properties, H5P_DEFAULT));
  const auto write = [&](const void* data) {
    checked(HDF5(H5Dwrite)(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data));
  };
  if constexpr (std::is_same_v<Value, std::string>) {
    std::vector<const char*> texts(values.size());
    std::ranges::transform(values, texts.begin(), &std::string::c_str);
    write(texts.data());
  } else {
    write(values.data());
  }
}

/// Texts of any length, which read(type, pointers) gives.
template <class Read>
std::vector<std::string> texts_from(hssize_t count, const Read& read) {
  std::vector<char*> pointers(count);
  checked(read(Handle(type_of<std::string>()), pointers.data()));
  std::vector<std::string> texts(count);
  for (hssize_t k = 0; k < count; ++k) {
    if (pointers[k] != nullptr) texts[k] = pointers[k];
    HDF5(H5free_memory)(pointers[k]);
  }
  return texts;
}

Hdf5Tree::Dataset dataset_in(hid_t dataset, std::size_t file_bytes) {
  const Handle space(HDF5(H5Dget_space)(dataset));
  const hssize_t count = checked(HDF5(H5Sget_simple_extent_npoints)(space));
  if (static_cast<std::size_t>(count) > file_bytes)
    throw InputError("a dataset is larger than its file, which must not be compressed");
  std::vector<hsize_t> counts(checked(HDF5(H5Sget_simple_extent_ndims)(space)));
  checked(HDF5(H5Sget_simple_extent_dims)(space, counts.data(), nullptr));
  const auto read = [&](hid_t type, void* data) {
    return HDF5(H5Dread)(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data);
  };
  const auto numbers = [&]<class Value>(Value) {
    std::vector<Value> values(count);
    checked(read(Handle(type_of<Value>()), values.data()));
    return Hdf5Tree::Dataset{{counts.begin(), counts.end()}, std::move(values)};
  };
  const H5T_class_t kind = HDF5(H5Tget_class)(Handle(HDF5(H5Dget_type)(dataset)));
  if (kind == H5T_STRING) return {{counts.begin(), counts.end()}, texts_from(count, read)};
  return kind == H5T_COMPOUND  ? numbers(Complex())
         : kind == H5T_INTEGER ? numbers(Index())
                               : numbers(0.0);
}

std::map<std::string, std::string> attributes_of(hid_t object) {
  std::vector<std::string> names;
  const auto note = [](hid_t, const char* name, const H5A_info_t*, void* all) -> herr_t {
    static_cast<std::vector<std::string>*>(all)->emplace_back(name);
    return 0;
  };
  checked(HDF5(H5Aiterate2)(object, H5_INDEX_NAME, H5_ITER_INC, nullptr, note, &names));
  std::map<std::string, std::string> all;
  for (const std::string& name : names) {
    const Handle attribute(HDF5(H5Aopen)(object, name.c_str(), H5P_DEFAULT));
    if (HDF5(H5Tis_variable_str)(Handle(HDF5(H5Aget_type)(attribute))) > 0 &&
        HDF5(H5Sget_simple_extent_npoints)(Handle(HDF5(H5Aget_space)(attribute))) == 1)
      all[name] = texts_from(
          1, [&](hid_t type, void* data) { return HDF5(H5Aread)(attribute, type, data); })[0];
  }
  return all;
}

std::string seal_of(std::string_view bytes) {
  return fmt::format("\ncrc32 {:08x}\n", checksum(bytes));
}

}  // namespace

void write_hdf5(const Hdf5Tree& tree, Output& output, bool sealed) {
  output.require_binary("hdf5");
  const Handle access(access_in_memory());
  const Handle creation(without_times(*HDF5(H5P_CLS_FILE_CREATE_ID_g)));
  const Handle file(HDF5(H5Fcreate)(kNoFile, kTruncate, creation, access));
  for (const auto& entry : tree.datasets)
    std::visit(
        [&](const auto& values) { add_dataset(file, entry.first, entry.second.shape, values); },
        entry.second.values);
  const Handle type(type_of<std::string>());
  const Handle single(HDF5(H5Screate)(H5S_SCALAR));
  for (const auto& [path, attributes] : tree.attributes) {
    add_groups(file, path + "/");
    const Handle object(HDF5(H5Oopen)(file, path.c_str(), H5P_DEFAULT));
    for (const auto& [name, text] : attributes) {
      const char* const pointer = text.c_str();
      checked(HDF5(H5Awrite)(
          Handle(HDF5(H5Acreate2)(object, name.c_str(), type, single, H5P_DEFAULT, H5P_DEFAULT)),
          type, &pointer));
    }
  }
  checked(HDF5(H5Fflush)(file, H5F_SCOPE_GLOBAL));
  std::string bytes(checked(HDF5(H5Fget_file_image)(file, nullptr, 0)), '\0');
  checked(HDF5(H5Fget_file_image)(file, bytes.data(), bytes.size()));
  output.write(bytes);
  if (sealed) output.write(seal_of(bytes));
}

std::optional<Hdf5Tree> read_hdf5(Input& input) {
  const std::string_view bytes = input.rest();
  if (!bytes.starts_with("\x89HDF")) throw InputError("this is no HDF5 file");
  if (!bytes.ends_with(seal_of(bytes.substr(0, bytes.size() - seal_of("").size()))))
    return std::nullopt;
  const Handle access(access_in_memory());
  checked(HDF5(H5Pset_file_image)(access, const_cast<char*>(bytes.data()), bytes.size()));
  const Handle file(HDF5(H5Fopen)(kNoFile, kReadOnly, access));
  std::vector<std::string> paths{"/"};
  const auto note = [](hid_t, const char* name, const H5L_info_t* link, void* all) -> herr_t {
    if (link->type == H5L_TYPE_HARD)
      static_cast<std::vector<std::string>*>(all)->push_back(std::string("/") + name);
    return 0;
  };
  checked(HDF5(H5Lvisit)(file, H5_INDEX_NAME, H5_ITER_INC, note, &paths));
  Hdf5Tree tree;
  for (const std::string& path : paths) {
    const Handle object(HDF5(H5Oopen)(file, path.c_str(), H5P_DEFAULT));
    tree.attributes[path] = attributes_of(object);
    if (HDF5(H5Iget_type)(object) == H5I_DATASET)
      tree.datasets[path] = dataset_in(object, bytes.size());
  }
  return tree;
}

}  // namespace zq
